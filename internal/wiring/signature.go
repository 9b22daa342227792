package wiring

import "reflect"

// Signature returns the type of t's method i, without the receiver. Unlike
// t.Method, it makes no new type, which takes microseconds: use it to pass over
// the methods of many services.
func Signature(t reflect.Type, i int) reflect.Type {
	if t.Kind() == reflect.Interface {
		return t.Method(i).Type
	}
	return reflect.Zero(t).Method(i).Type()
}
