module github.com/wireloom/wireloom/internal/interop/install

go 1.26.0

require golang.org/x/mod v0.43.0
