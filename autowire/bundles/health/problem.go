package health

import (
	"fmt"

	"github.com/wireloom/wireloom/autowire"
)

func problemAt(d autowire.Definition, format string, args ...any) error {
	return fmt.Errorf("%s: %w", d.Source(), fmt.Errorf(format, args...))
}
