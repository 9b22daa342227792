package autowire_test

import (
	"context"
	"io"
	"testing"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

type (
	pipeReader struct{ log *journal }
	pipeWriter struct{ log *journal }
	pipeExtras struct {
		dig.Out
		Size int `name:"size"`
	}
	pipeline struct {
		Ends *pipeEnds
		Size int
	}
	pipeEnds struct {
		Reader *pipeReader
		Writer *pipeWriter
	}
)

func (r *pipeReader) Close() error { r.log.add("close reader"); return nil }
func (w *pipeWriter) Close() error { w.log.add("close writer"); return nil }

func NewPipe(log *journal) (*pipeReader, *pipeWriter, pipeExtras, error) {
	log.add("made")
	return &pipeReader{log}, &pipeWriter{log}, pipeExtras{Size: 7}, nil
}

func TestSeveralResults(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Value(log), autowire.Provide(NewPipe))
	equal(t, get[*pipeReader](t, c).log, byID[*pipeWriter](t, c, "pipeWriter").log)
	equal(t, byID[int](t, c, "size"), 7)
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "made, close writer, close reader")
}

func TestACleanupMayTakeAContext(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Provide(func() (*pipeReader, *pipeWriter, func(context.Context) error) {
		return &pipeReader{log}, &pipeWriter{log}, func(ctx context.Context) error {
			if _, bounded := ctx.Deadline(); bounded && ctx.Err() == nil {
				log.add("cleanup")
			}
			return io.EOF
		}
	}))
	get[*pipeWriter](t, c)
	mentions(t, c.Close(t.Context()), "EOF")
	equal(t, log.String(), "cleanup")
}

func TestResultsThatAreNoServices(t *testing.T) {
	for want, constructor := range map[string]any{
		"returns *autowire_test.A twice":           func() (*A, *A) { return nil, nil },
		"returns an error before its last result":  func() (*A, error, *B) { return nil, nil, nil }, //nolint:staticcheck // the mistake under test
		"returns a func() after *autowire_test.A,": func() (*A, func(), *B) { return nil, nil, nil },
		"returns a int after *autowire_test.A,":    func() (*A, int, error) { return nil, 0, nil },
	} {
		mentions(t, newError(autowire.Provide(constructor)), want)
	}
}

func TestStructsFromAFile(t *testing.T) {
	log := new(journal)
	app := autowire.Options(autowire.Value(log), autowire.Provide(NewPipe, func(p pipeline) *pipeline { return &p }))
	user := autowire.Options(autowire.Value(log), autowire.Provide(NewPipe, func(p pipeline) []pipeline { return []pipeline{p} }))
	c := boot(t, user, toml("services.pipeEnds.struct = true\nservices.pipeline = { struct = true, arguments.size = 3 }"))
	got := get[pipeline](t, c)
	equal(t, got.Size, 3)
	equal(t, got.Ends.Reader, get[*pipeReader](t, c))

	mentions(t, newError(app, toml("services.pipeReader.struct = true")), "services.toml:1", "is a service already")
	mentions(t, newError(user, toml("services.pipelin.struct = true")), `did you mean "pipeline"?`, "//wireloom:struct")
}

func TestACycleThroughAResultIsBrokenAtAParameter(t *testing.T) {
	err := newError(autowire.Provide(
		func(*journal) (*pipeReader, *pipeWriter) { return nil, nil },
		func(*pipeWriter) *journal { return nil },
	))
	mentions(t, err, "dependency cycle", "autowire_test.pipeWriter is a result of ", "take it lazily, as in func() (*autowire_test.")
}
