package main

import (
	"net/http"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/examples/howto/entries/internal/feed"
	"github.com/wireloom/wireloom/testkit"
)

func TestFeeds(t *testing.T) {
	client := testkit.App(t, application())
	var news, releases feed.Feed
	client.Get("/feeds/news").Expect(http.StatusOK).Decode(&news)
	client.Get("/feeds/releases").Expect(http.StatusOK).Decode(&releases)
	if news.Title != "News" || len(news.Posts) != 2 || releases.Posts[0] != "1.1" {
		t.Errorf("got %v and %v", news, releases)
	}
	client.Get("/feeds/sport").Expect(http.StatusNotFound)
}

func configured(toml string) autowire.Option {
	return autowire.Options(application(), autowire.File(fstest.MapFS{"more.toml": {Data: []byte(toml)}}, "more.toml"))
}

func TestANewEntryNeedsNoCode(t *testing.T) {
	client := testkit.App(t, configured(`feeds.entries.top = { title = "@top %%size%%", topic = "news", size = 1 }`))
	var top feed.Feed
	client.Get("/feeds/top").Expect(http.StatusOK).Decode(&top)
	if top.Title != "@top %size%" || len(top.Posts) != 1 {
		t.Errorf("got %v", top)
	}
}

func TestLintFindsAWrongEntry(t *testing.T) {
	for entry, want := range map[string]string{
		`feeds.entries.top = { topic = "news", sise = 1 }`:      `"size"`,
		`feeds.entries.top = { topic = "news", size = "many" }`: "more.toml:1",
		`feeds.entries.top = { topic = "news" }`:                `feed "top" needs a topic, and a size`,
		`feeds.entries."{any}" = { topic = "news", size = 1 }`:  `feed "{any}" needs a name`,
	} {
		var out strings.Builder
		if code := kernel.Run(t.Context(), []string{"lint"}, &out, &out, configured(entry)); code != 1 || !strings.Contains(out.String(), want) {
			t.Errorf("%s: exit code %d:\n%s", entry, code, &out)
		}
	}
}
