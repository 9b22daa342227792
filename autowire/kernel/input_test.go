package kernel_test

import (
	"bytes"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func TestLintWarnsOfACommaThatSplitsNothing(t *testing.T) {
	type search struct {
		IDs    []int               `query:"ids,comma"`
		Filter map[string][]string `query:"filter,comma"`
		Name   string              `query:"name,comma"`
		Tags   []string            `query:"tags,csv"`
	}
	var out bytes.Buffer
	kernel.Run(t.Context(), []string{"lint"}, &out, &out, autowire.Environment("prod"), at("/", func(search) {}))
	mentions(t, &out, "the option comma of the field search.Name is ignored", `write query:"tags,comma"`, "2 warnings")
}

func TestNestedQueryIsValidatedUnderItsOwnNames(t *testing.T) {
	type term struct {
		Field string `query:"f" form:"field" validate:"required"`
		Min   int    `query:"lo" form:"min"`
		Max   int    `query:"hi" form:"max" validate:"gtefield=Min"`
	}
	type search struct {
		Query []term `query:"terms" validate:"dive"`
		Form  term   `form:"term"`
	}
	client := testkit.App(t, at("/", func(search) {}))
	mentions(t, client.Get("/?terms[0][f]=a&terms[1][lo]=2").Body,
		`{"field":"terms[1].f","in":"query","message":"is required"}`, "terms[1].hi must be at least lo", `{"field":"term.field","in":"body"`)
}
