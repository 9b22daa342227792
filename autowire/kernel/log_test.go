package kernel_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func TestEveryLineOfARequestHasItsID(t *testing.T) {
	t.Parallel()
	p := launch(t, "[kernel]\nlog_format = 'json'\naccess_log = true\nrequest_id = true", serveLine)
	id := fetch(t, p.url()+"/log?token=hunter2")
	p.terminate().ends(0, "start, "+closing)
	lines := map[string]map[string]any{}
	for _, text := range regexp.MustCompile(`\{"time".*?\}(?:\n|, |$)`).FindAllString(p.output.String(), -1) {
		var line map[string]any
		equal(t, json.Unmarshal([]byte(strings.TrimSuffix(text, ", ")), &line), nil)
		lines[line["msg"].(string)] = line
	}
	for _, message := range []string{"injected", "default", "request"} {
		equal(t, lines[message]["request_id"], any(id))
	}
	access := lines["request"]
	equal(t, fmt.Sprint(access["route"], access["status"], access["bytes"], access["client"]), fmt.Sprint("/log", 200, len(id), "127.0.0.1"))
	equal(t, access["duration_ms"].(float64) > 0 && len(id) > 15, true)
	equal(t, lines["old"] != nil && lines["hidden"] == nil, true)
	equal(t, strings.Contains(p.output.String(), "hunter2"), false)
}

func TestARequestIDAloneKeepsTheDefaultOutput(t *testing.T) {
	t.Parallel()
	p := launch(t, "kernel.request_id = true", serveLine)
	id := fetch(t, p.url()+"/log")
	p.await(`INFO default request_id=` + id)
	p.await(`\d old`)
	equal(t, strings.Count(p.output.String(), "request_id="), 2)
}

func TestTheLogIsQuietUnlessConfigured(t *testing.T) {
	log := new(journal)
	answer := testkit.App(t, log.logger(), at("/", kernel.RequestID)).Get("/")
	equal(t, answer.Body+answer.Header.Get("X-Request-Id")+log.String(), "")
	mentions(t, bootError(config("", "kernel.log_level = 'loud'")), "config/services.toml:1", `"debug", "info"`)
	mentions(t, bootError(config("", "kernel.log_format = 'xml'")), `"text" or "json"`)
	out, _ := console(t, "lint", log.logger(), config("", "kernel.log_level = 'debug'"))
	mentions(t, out, "log_level has no effect")
}

func TestAnIncomingRequestIDIsChecked(t *testing.T) {
	log := new(journal)
	client := testkit.App(t, log.logger(), config("", "[kernel]\nrequest_id = true\naccess_log = true\ntrusted_proxies = ['127.0.0.1']"),
		at("/", func(ctx context.Context, r *http.Request, logger *slog.Logger) string {
			logger.InfoContext(ctx, "own")
			return r.Header.Get("X-Request-Id")
		}))
	for sent, kept := range map[string]bool{"4bf92f35-77b3": true, "Root=1-67891233": true, "a b": false, "=1+1": false, "a\"\n": false, strings.Repeat("a", 129): false, "": false} {
		client.Header.Set("X-Request-Id", sent)
		answer := client.Get("/")
		equal(t, answer.Body == sent, kept)
		equal(t, answer.Header.Get("X-Request-Id"), answer.Body)
		mentions(t, strings.ReplaceAll(log.String(), `"`, ""), "msg=own request_id="+answer.Body)
	}
	client.Header.Set("X-Forwarded-For", "203.0.113.9")
	client.Get("/nowhere")
	mentions(t, log, `path=/nowhere route="" status=404`, "client=203.0.113.9")
}

func protocolOf(t *testing.T, url string, transport *http.Transport) string {
	t.Helper()
	defer transport.CloseIdleConnections()
	response, err := (&http.Client{Transport: transport}).Get(url + "/proto")
	if err != nil {
		return err.Error()
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return string(body)
}

func TestCleartextHTTP2(t *testing.T) {
	t.Parallel()
	var h2c http.Protocols
	h2c.SetUnencryptedHTTP2(true)
	for services, works := range map[string]bool{"kernel.h2c = true": true, "": false} {
		p := launch(t, services, serveLine)
		equal(t, protocolOf(t, p.url(), &http.Transport{Protocols: &h2c}) == "HTTP/2.0", works)
		equal(t, protocolOf(t, p.url(), &http.Transport{}), "HTTP/1.1")
		p.terminate().ends(0, "start, "+closing)
	}
}

func TestTLSFromFiles(t *testing.T) {
	t.Parallel()
	sample := httptest.NewTLSServer(nil)
	sample.Close()
	pair, dir := sample.TLS.Certificates[0], t.TempDir()
	key, err := x509.MarshalPKCS8PrivateKey(pair.PrivateKey)
	equal(t, err, nil)
	services := "[kernel]\n"
	for name, block := range map[string]*pem.Block{"tls_cert": {Type: "CERTIFICATE", Bytes: pair.Certificate[0]}, "tls_key": {Type: "PRIVATE KEY", Bytes: key}} {
		equal(t, os.WriteFile(filepath.Join(dir, name), pem.EncodeToMemory(block), 0o600), nil)
		services += fmt.Sprintf("%s = '%s'\n", name, filepath.Join(dir, name))
	}
	roots := x509.NewCertPool()
	roots.AddCert(sample.Certificate())
	p := launch(t, services, serveLine)
	mentions(t, p.url(), "https://")
	equal(t, protocolOf(t, p.url(), &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, ForceAttemptHTTP2: true}), "HTTP/2.0")
	p.terminate().ends(0, "start, "+closing)

	p = launch(t, "[kernel]\ntls_cert = 'none.pem'\ntls_key = 'none.key'", serveLine)
	p.ends(1, "")
	mentions(t, p.output, "tls_cert", "none.pem")
	mentions(t, bootError(config("", "kernel.tls_cert = 'a.pem'")), "go together")
}
