package kernel

import (
	"errors"
	"strings"
	"time"

	"github.com/wireloom/wireloom/autowire/kernel/internal/logging"
	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
	"github.com/wireloom/wireloom/autowire/kernel/internal/server"
	"github.com/wireloom/wireloom/internal/problem"
)

// settings is the [kernel] section.
type settings struct {
	Middleware     []string
	Fallback       string
	JSONEncoder    string `toml:"json_encoder"`
	Workers        []string
	BaseURL        string
	TrustedProxies []string
	BodyLimit      int64
	UploadLimit    int64
	Silence        map[string][]string
	StartTimeout   time.Duration
	CountArguments bool
	OpenAPI        openapi.Settings `toml:"openapi"`
	logging.Logs
	server.Settings
}

func defaultSettings() settings {
	return settings{
		BodyLimit: 1 << 20, UploadLimit: 32 << 20, StartTimeout: time.Minute,
		Settings: server.Settings{
			ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * time.Minute, IdleTimeout: 2 * time.Minute, ShutdownTimeout: 30 * time.Second,
		},
	}
}

func (s settings) Validate() error {
	if min(s.BodyLimit, s.UploadLimit, int64(s.StartTimeout), int64(s.ShutdownTimeout)) <= 0 {
		return errors.New("body_limit, upload_limit, start_timeout and shutdown_timeout must be above zero")
	}
	if min(s.ReadHeaderTimeout, s.ReadTimeout, s.WriteTimeout, s.IdleTimeout, s.DrainDelay) < 0 {
		return errors.New(`a timeout or delay cannot be negative; "0s" turns it off`)
	}
	if (s.TLSCert == "") != (s.TLSKey == "") {
		return errors.New("tls_cert and tls_key go together")
	}
	return s.Check()
}

// settingPos returns where a key of [kernel] is set, or else the first key below it.
func (k *kernel) settingPos(key string) problem.Pos {
	for _, s := range k.plan.Settings() {
		if s.Section == "kernel" && s.Pos.File != "" && (s.Name == key || strings.HasPrefix(s.Name, key+".")) {
			return s.Pos
		}
	}
	return problem.Pos{}
}
