// Package config holds the settings.
package config

// Config is all the settings.
type Config struct{ Auth Auth }

// Auth says who may write.
type Auth struct {
	Users map[string]string // names, by token
}

// ProvideConfig returns the settings of the demonstration.
func ProvideConfig() *Config {
	return &Config{Auth{Users: map[string]string{"red": "editor", "blue": "intern"}}}
}
