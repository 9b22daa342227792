module github.com/wireloom/wireloom/autowire/internal/parameter/interop

go 1.26.0

replace github.com/wireloom/wireloom => ../../../..

require (
	github.com/compose-spec/compose-go/v2 v2.16.2
	github.com/joho/godotenv v1.5.1
	github.com/wireloom/wireloom v0.0.0
	github.com/sirupsen/logrus v1.10.1
)

require (
	github.com/BurntSushi/toml v1.6.0 // indirect
	go.yaml.in/yaml/v3 v3.0.6 // indirect
	golang.org/x/sys v0.50.0 // indirect
)
