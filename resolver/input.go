package resolver

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/resolver/internal/input"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// offerInput supplies an input struct.
func (an *analysis) offerInput(p *parameter) supplier {
	if p.variadic {
		return nil
	}
	reader, mistakes := input.Compile(p.Type, p.pinned, an.names, inputConfig(an.res.config))
	if reader == nil {
		return nil
	}
	but := fmt.Sprintf("%s reads %s, but ", an, p)
	for _, m := range mistakes {
		an.fail("%s%s", but, m.What).With(an.declared(), m.Fix)
	}
	if reader.Validated != nil {
		an.problems.MergeAt(an.pos, an.prefix+but, an.res.config.Validator.Check(reader.Validated))
	}
	for _, f := range reader.Fields {
		p.Fields = append(p.Fields, Field(f))
	}
	p.phase, p.validated = phaseInput, reader.Validates()
	if reader.ReadsBody() {
		an.claimBody(p)
	}
	skipsWithoutBody := p.Optional && reader.ReadsBody()
	return func(c *call, dst reflect.Value) error {
		if skipsWithoutBody && !c.HasBody() {
			return ErrSkip
		}
		return reader.Read(&c.Request, dst)
	}
}

// claimBody allows one reader of the body, on a route where there can be one.
func (an *analysis) claimBody(p *parameter) {
	hint := "if it is not meant to come from the client, add a value resolver for it"
	if p.Name != "" {
		hint += fmt.Sprintf(`, or take the service with resolvers = { %s = "service" }`, p.Name)
	}
	methods := an.Route.Methods
	onlyReads := len(methods) > 0 && len(filter(methods, protocol.IsRead)) == len(methods)
	needsBody := !p.Optional && !slices.Contains(slices.Collect(an.signature.Type.Ins()), reflect.TypeFor[FieldErrors]())
	switch {
	case an.body != nil:
		an.fail("%s reads the body twice, into %s and into %s", an, an.body, p).Because(ErrUnresolved).
			With(an.declared(), "merge them into one struct", hint)
	case onlyReads && needsBody:
		an.fail("%s reads %s from the body, but a %s request has none", an, p, methods[0]).Because(ErrUnresolved).
			With(an.declared(), "to read the query, tag its fields with query, not json or form", hint)
	}
	an.body = p
}

// checkFieldErrors refuses a FieldErrors argument that would always be empty.
func (an *analysis) checkFieldErrors() {
	if an.takesErrors && !slices.ContainsFunc(an.params, func(p *parameter) bool { return p.phase == phaseInput }) {
		an.fail("%s takes resolver.FieldErrors, but no input struct", an).With(an.declared())
	}
}

func inputConfig(config Config) input.Config {
	in := input.Config{BodyLimit: config.BodyLimit, UploadLimit: config.UploadLimit, FaultsOf: faultsOfValidate}
	switch validator := config.Validator.(type) {
	case fallibleValidator:
		in.CheckTags = func(ctx context.Context, value any, bodyTag string) ([]input.Fault, error) {
			fields, err := validator.TryValidate(ctx, value, bodyTag)
			return toFaults(fields), err
		}
	case Validator:
		in.CheckTags = func(ctx context.Context, value any, bodyTag string) ([]input.Fault, error) {
			return toFaults(validator.Validate(ctx, value, bodyTag)), nil
		}
	}
	return in
}

// fallibleValidator is a Validator whose rules can end the request, as when
// their database is down.
type fallibleValidator interface {
	TryValidate(ctx context.Context, input any, bodyTag string) (FieldErrors, error)
}

// faultsOfValidate interprets what the Validate method of an input struct returned.
func faultsOfValidate(err error) ([]input.Fault, error) {
	if fields, ok := errors.AsType[FieldErrors](err); err == nil || ok && len(fields) == 0 {
		return nil, nil
	}
	if e, ok := errors.AsType[protocol.StatusError](err); ok && e.HTTPStatus() != http.StatusUnprocessableEntity {
		return nil, err
	}
	if fields := fieldsOf(err); len(fields) > 0 {
		return toFaults(fields), nil
	}
	return []input.Fault{{Message: err.Error()}}, nil
}

func toFaults(fields FieldErrors) []input.Fault {
	faults := make([]input.Fault, len(fields))
	for i, f := range fields {
		faults[i] = input.Fault(f)
	}
	return faults
}

// toFieldErrors returns nil for no faults.
func toFieldErrors(faults []input.Fault) FieldErrors {
	fields := slices.Grow(FieldErrors(nil), len(faults))
	for _, f := range faults {
		fields = append(fields, FieldError(f))
	}
	return fields
}
