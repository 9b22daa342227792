package testimonial

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire/bundles/access"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/resolver"
)

// Controller serves the public pages.
type Controller struct {
	store      Store
	access     *access.Checker
	translator *view.Translator
}

// NewController returns the controller.
func NewController(store Store, checker *access.Checker, translator *view.Translator) *Controller {
	return &Controller{store, checker, translator}
}

// List shows all testimonials.
func (c *Controller) List(ctx context.Context) (http.Handler, error) {
	all, err := c.store.All(ctx)
	return view.Render("testimonial/list.html", all), err
}

// Show shows one.
func (c *Controller) Show(ctx context.Context, id int) (http.Handler, error) {
	t, err := c.store.Find(ctx, id)
	return view.Render("testimonial/show.html", t), err
}

// formPage is what the form shows. Its ID is 0 for a new testimonial.
type formPage struct {
	ID     int
	Form   Form
	Errors resolver.FieldErrors
}

func (p formPage) render() http.Handler {
	page := view.Render("testimonial/form.html", p)
	if len(p.Errors) > 0 {
		return resolver.Response[http.Handler]{Status: http.StatusUnprocessableEntity, Body: page}
	}
	return page
}

// New shows an empty form.
func (c *Controller) New() http.Handler { return formPage{}.render() }

// Add stores a testimonial, or shows the form again with what is wrong.
func (c *Controller) Add(ctx context.Context, locale string, form Form, invalid resolver.FieldErrors, s *sessions.Session) (http.Handler, error) {
	if len(invalid) > 0 {
		return formPage{Form: form, Errors: invalid}.render(), nil
	}
	id, err := c.store.Add(ctx, form, ownerOf(s))
	if err != nil {
		return nil, err
	}
	s.AddFlash("flash.added", "success")
	return resolver.RedirectToRoute("testimonial_show", map[string]any{"_locale": locale, "id": id}), nil
}

// Edit shows the form to those who may change a testimonial.
func (c *Controller) Edit(ctx context.Context, id int) (http.Handler, error) {
	t, err := c.editable(ctx, id)
	return formPage{ID: id, Form: t.Form}.render(), err
}

// Update changes a testimonial, or shows the form again with what is wrong.
func (c *Controller) Update(ctx context.Context, locale string, id int, form Form, invalid resolver.FieldErrors, s *sessions.Session) (http.Handler, error) {
	if _, err := c.editable(ctx, id); err != nil {
		return nil, err
	}
	if len(invalid) > 0 {
		return formPage{id, form, invalid}.render(), nil
	}
	if err := c.store.Update(ctx, id, form); err != nil {
		return nil, err
	}
	s.AddFlash("flash.saved", "success")
	return resolver.RedirectToRoute("testimonial_show", map[string]any{"_locale": locale, "id": id}), nil
}

func (c *Controller) editable(ctx context.Context, id int) (Testimonial, error) {
	t, err := c.store.Find(ctx, id)
	if err != nil {
		return t, err
	}
	return t, c.access.DenyUnlessGranted(ctx, "edit", t)
}

// Export sends all testimonials as CSV, in which no cell runs as a formula.
func (c *Controller) Export(ctx context.Context, locale string) (http.Handler, error) {
	all, err := c.store.All(ctx)
	if err != nil {
		return nil, err
	}
	heading := []string{"number", "date", "rating", "title", "text", "name"}
	for i, field := range heading {
		if heading[i], err = c.translator.Translate(locale, "field."+field); err != nil {
			return nil, err
		}
	}
	return resolver.CSV("testimonials.csv", func(yield func([]string, error) bool) {
		if !yield(heading, nil) {
			return
		}
		for _, t := range all {
			if !yield([]string{strconv.Itoa(t.ID), t.Written.Format(time.DateOnly), strconv.Itoa(t.Rating), t.Title, t.Text, t.Name}, nil) {
				return
			}
		}
	}), nil
}
