package kernel

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
)

// marshaler is what [kernel] json_encoder names.
type marshaler interface {
	Marshal(value any) ([]byte, error)
}

// lateMarshaler is given to the resolver before any service is built.
type lateMarshaler func() (marshaler, error)

func (get lateMarshaler) Marshal(value any) ([]byte, error) {
	built, err := get()
	if err != nil {
		return nil, err
	}
	return built.Marshal(value)
}

func (k *kernel) findJSONEncoder() {
	if k.settings.JSONEncoder == "" {
		return
	}
	id := strings.TrimPrefix(k.settings.JSONEncoder, "@")
	service, err := k.services.ByID(id, "[kernel] json_encoder")
	switch {
	case err != nil:
	case !service.Type.Implements(reflect.TypeFor[marshaler]()):
		err = fmt.Errorf("%s is a %s, which has no method Marshal(any) ([]byte, error)\nadd one that calls your JSON library", id, service.Type)
	case !service.Shared:
		err = fmt.Errorf("%s is built for each request\nmake it a singleton", id)
	default:
		k.parts.jsonEncoder = lateMarshaler(sync.OnceValues(func() (marshaler, error) { return instance[marshaler](service, "") }))
	}
	k.parts.problems.MergeAt(k.settingPos("json_encoder"), "[kernel] json_encoder: ", err)
}
