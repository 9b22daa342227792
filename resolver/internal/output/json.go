package output

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
)

// A Marshaler is a JSON library. nil stands for encoding/json.
type Marshaler interface {
	Marshal(value any) ([]byte, error)
}

// JSONWriter sends the header with the first bytes. An Encoder writes once, when
// all is encoded, so a result that cannot be encoded sends nothing.
type JSONWriter struct {
	library Marshaler
	encoder *json.Encoder // onto the JSONWriter itself
	w       http.ResponseWriter
	status  int
	// types holds a Content-Type for each of the next responses, which may
	// change theirs in place. They are allocated together.
	types []string
}

// NewJSONWriter returns a writer for one response at a time.
func NewJSONWriter(library Marshaler) *JSONWriter {
	j := &JSONWriter{library: library, types: []string{"application/json"}}
	j.encoder = json.NewEncoder(j)
	return j
}

// Write is for the encoder alone.
func (j *JSONWriter) Write(data []byte) (int, error) {
	if len(j.types) == 0 {
		j.types = slices.Repeat([]string{"application/json"}, 32)
	}
	begin(j.w, j.status, j.types[:1:1]...)
	j.types = j.types[1:]
	_, _ = j.w.Write(data) // the encoder would remember a failure
	return len(data), nil
}

// Send answers with result. A status of 0 leaves the 200 to w.
func (j *JSONWriter) Send(w http.ResponseWriter, result any, status int) error {
	j.w, j.status = w, status
	err := j.encode(emptyForNil(result))
	j.w = nil
	if err != nil {
		// The cause is not wrapped: whatever status it has, this is a server error.
		return fmt.Errorf("the result, a %T, cannot be written as JSON: %s", result, err.Error())
	}
	return nil
}

func (j *JSONWriter) encode(value any) error {
	if j.library == nil {
		return j.encoder.Encode(value)
	}
	data, err := j.library.Marshal(value)
	if err == nil {
		_, _ = j.Write(data)
		_, _ = io.WriteString(j.w, "\n") // as the encoder ends
	}
	return err
}

// emptyForNil makes a list without items [] and a map without entries {}, not null.
func emptyForNil(result any) any {
	v := reflect.ValueOf(result)
	if v.Kind() != reflect.Slice && v.Kind() != reflect.Map || !v.IsNil() {
		return result
	}
	if _, ok := result.(json.Marshaler); ok {
		return result
	}
	if v.Kind() == reflect.Map {
		return reflect.MakeMap(v.Type()).Interface()
	}
	return reflect.MakeSlice(v.Type(), 0, 0).Interface()
}
