package argument

import "reflect"

// Live evaluates the arguments that exist only while services are built.
type Live interface {
	Evaluate(Argument) (reflect.Value, error)
}

// Evaluate returns the value of arg. That is invalid for nil, and for a
// collection or a pointer with a part that has no value.
func Evaluate(arg Argument, live Live) (reflect.Value, error) {
	switch arg := arg.(type) {
	case nil:
		return reflect.Value{}, nil
	case Constant:
		return arg.Value, nil
	case Copy:
		return reflect.AppendSlice(reflect.Zero(arg.Slice.Type()), arg.Slice), nil
	case Variadic:
		return reflect.Zero(arg.Type), nil
	case Maybe:
		return arg.evaluate(live)
	case List:
		return arg.evaluate(live)
	case Map:
		return arg.evaluate(live)
	case Struct:
		return arg.evaluate(live)
	case Pointer:
		return arg.evaluate(live)
	case Optional:
		return arg.evaluate(live)
	case Explained:
		return Evaluate(arg.Of, live)
	}
	return live.Evaluate(arg)
}

func (l List) evaluate(live Live) (reflect.Value, error) {
	slice := reflect.MakeSlice(l.Type, 0, len(l.Items))
	for i, item := range l.Items {
		v, err := Evaluate(item, live)
		if err != nil || !v.IsValid() {
			return reflect.Value{}, err
		}
		if !l.Spliced[i] {
			slice = reflect.Append(slice, v)
			continue
		}
		for _, element := range v.Seq2() {
			slice = reflect.Append(slice, element)
		}
	}
	return slice, nil
}

func (m Map) evaluate(live Live) (reflect.Value, error) {
	table := reflect.MakeMapWithSize(m.Type, len(m.Items))
	for i, item := range m.Items {
		v, err := Evaluate(item, live)
		if err != nil || !v.IsValid() {
			return reflect.Value{}, err
		}
		table.SetMapIndex(reflect.ValueOf(m.Keys[i]).Convert(m.Type.Key()), v)
	}
	return table, nil
}

func (s Struct) evaluate(live Live) (reflect.Value, error) {
	record := reflect.New(s.Base.Type()).Elem()
	record.Set(s.Base)
	for i, field := range s.Fields {
		v, err := Evaluate(field, live)
		if err != nil {
			return reflect.Value{}, err
		}
		if v.IsValid() {
			record.Field(i).Set(v)
		}
	}
	return record, nil
}

func (p Pointer) evaluate(live Live) (reflect.Value, error) {
	v, err := Evaluate(p.To, live)
	if err != nil || !v.IsValid() {
		return reflect.Value{}, err
	}
	pointer := reflect.New(p.Type.Elem())
	pointer.Elem().Set(v)
	return pointer, nil
}

func (o Optional) evaluate(live Live) (reflect.Value, error) {
	v, err := Evaluate(o.Of, live)
	if err != nil || !v.IsValid() {
		return reflect.Zero(o.Type), err
	}
	optional := reflect.New(o.Type).Elem()
	optional.Field(0).Set(v)
	optional.Field(1).SetBool(true)
	return optional, nil
}

func (m Maybe) evaluate(live Live) (reflect.Value, error) {
	v, err := Evaluate(m.Of, live)
	if !v.IsValid() {
		v = reflect.Zero(m.Type)
	}
	return v, err
}
