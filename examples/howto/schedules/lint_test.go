package main

import (
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

func TestLint(t *testing.T) {
	for _, environment := range []string{"dev", "test", "prod"} {
		var out strings.Builder
		if kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, application(), autowire.Environment(environment)) != 0 {
			t.Errorf("in %s:\n%s", environment, &out)
		}
	}
}
