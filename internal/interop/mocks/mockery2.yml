with-expecter: true
resolve-type-alias: false
issue-845-fix: true
inpackage: true
dir: .
mockname: "V2{{.InterfaceName}}"
filename: "mockery2_{{.InterfaceName | lower}}_test.go"
packages:
  github.com/wireloom/wireloom/internal/interop/mocks:
    interfaces:
      Store:
      Queue:
