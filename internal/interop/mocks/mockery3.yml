template: testify
dir: .
structname: "V3{{.InterfaceName}}"
filename: mockery3_test.go
packages:
  github.com/wireloom/wireloom/internal/interop/mocks:
    interfaces:
      Store:
      Queue:
