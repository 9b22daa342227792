// Package browser tests Wireloom's pages in headless Chromium. It is a module
// of its own to keep the browser driver out of Wireloom's go.mod. Without a
// Chromium on PATH its tests are skipped.
//
// With BROWSER_SCREENSHOTS set to a folder, the tests save pictures there.
package browser
