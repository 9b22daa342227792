module github.com/wireloom/wireloom/internal/interop/actions

go 1.26.0

replace github.com/wireloom/wireloom => ../../..

require (
	github.com/coder/websocket v1.8.15
	github.com/gorilla/websocket v1.5.3
	github.com/wireloom/wireloom v0.0.0
)

require (
	github.com/BurntSushi/toml v1.6.0 // indirect
	github.com/gorilla/mux v1.8.1 // indirect
)
