package main

import (
	"context"
	"io"
	"log/slog"

	"github.com/bytedance/sonic"

	"github.com/wireloom/wireloom/autowire"
)

// options measures what a setting gains or costs.
func options(r *report, s scale) error {
	discarded := autowire.Value(slog.New(slog.NewJSONHandler(io.Discard, nil)))
	encoder := autowire.Value(sonic.ConfigStd, autowire.Name("sonic"))
	var one, list []contender
	for _, variant := range []struct {
		name, settings string
		option         autowire.Option
	}{
		{"as it is", "", discarded},
		{"with sonic as json_encoder", "json_encoder = 'sonic'", encoder},
		{"with access_log and request_id", "access_log = true\nrequest_id = true", discarded},
	} {
		app, err := newBlog(withMiddleware+variant.settings, variant.option)
		if err != nil {
			return err
		}
		defer app.Close(context.Background())
		one = append(one, sending(variant.name, s, app, "GET", "/posts/47", ""))
		list = append(list, sending(variant.name, s, app, "GET", "/posts", ""))
	}
	if _, err := r.race("Wireloom: GET one small object", s, one...); err != nil {
		return err
	}
	_, err := r.race("Wireloom: GET a list of 20", s, list...)
	return err
}
