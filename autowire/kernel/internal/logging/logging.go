// Package logging makes the kernel's logger. Settings come in; a logger goes
// out, whose lines carry the id of the request that their context belongs to.
//
// Read logging.go first, then requestid.go.
package logging

import (
	"cmp"
	"errors"
	"io"
	"log"
	"log/slog"
	"slices"
)

// Logs are the keys of [kernel] that concern the log.
type Logs struct {
	LogFormat string // "text" or "json"
	LogLevel  string
	AccessLog bool
	RequestID bool
}

// Check returns what is wrong with the settings.
func (s Logs) Check() error {
	if !slices.Contains([]string{"", "text", "json"}, s.LogFormat) {
		return errors.New(`log_format must be "text" or "json"`)
	}
	if _, err := s.level(); err != nil {
		return errors.New(`log_level must be "debug", "info", "warn" or "error"`)
	}
	return nil
}

func (s Logs) level() (level slog.Level, err error) {
	err = level.UnmarshalText([]byte(cmp.Or(s.LogLevel, "info")))
	return level, err
}

// HasOutput reports whether the settings ask for a logger other than slog's default.
func (s Logs) HasOutput() bool { return s.LogFormat != "" || s.LogLevel != "" }

// Logger returns the one that the settings ask for.
func (s Logs) Logger(out io.Writer) *slog.Logger {
	level, _ := s.level() // Check has passed
	switch options := (&slog.HandlerOptions{Level: level}); {
	case s.LogFormat == "json":
		return slog.New(slog.NewJSONHandler(out, options))
	case s.HasOutput():
		return slog.New(slog.NewTextHandler(out, options))
	}
	return slog.Default()
}

// SetDefault makes logger slog's default. The package log follows only if it is
// told to: a logger that was made from the old default writes through it, and
// would wait for itself.
func SetDefault(logger *slog.Logger, logFollows bool) {
	out, flags := log.Writer(), log.Flags()
	slog.SetDefault(logger)
	if !logFollows {
		log.SetOutput(out)
		log.SetFlags(flags)
	}
}
