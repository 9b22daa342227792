package notes

import (
	"io"
	"net/http"
	"strconv"

	"github.com/gin-gonic/gin"
)

// Handler has the gin handlers.
type Handler struct{ store Store }

// NewHandler returns the handlers for a store.
func NewHandler(store Store) *Handler { return &Handler{store} }

// List answers with all notes.
func (h *Handler) List(c *gin.Context) { c.JSON(http.StatusOK, h.store.All()) }

// Show answers with one note.
func (h *Handler) Show(c *gin.Context) {
	if note, ok := h.find(c); ok {
		c.JSON(http.StatusOK, note)
	}
}

// Create adds a note.
func (h *Handler) Create(c *gin.Context) {
	var in struct {
		Text string `json:"text" binding:"required"`
	}
	if err := c.ShouldBindJSON(&in); err != nil {
		c.JSON(http.StatusBadRequest, gin.H{"error": err.Error()})
		return
	}
	c.JSON(http.StatusCreated, h.store.Add(c.GetString("user"), in.Text))
}

// Delete removes one of the user's own notes.
func (h *Handler) Delete(c *gin.Context) {
	switch note, ok := h.find(c); {
	case !ok:
	case note.Author != c.GetString("user"):
		c.Status(http.StatusForbidden)
	default:
		h.store.Remove(note.ID)
		c.Status(http.StatusNoContent)
	}
}

// Export streams the notes as events.
func (h *Handler) Export(c *gin.Context) {
	rest := h.store.All()
	c.Stream(func(io.Writer) bool {
		if len(rest) > 0 {
			c.SSEvent("note", rest[0])
			rest = rest[1:]
		}
		return len(rest) > 0
	})
}

func (h *Handler) find(c *gin.Context) (Note, bool) {
	id, _ := strconv.Atoi(c.Param("id")) // no note has the id 0
	note, ok := h.store.Find(id)
	if !ok {
		c.JSON(http.StatusNotFound, gin.H{"error": "no such note"})
	}
	return note, ok
}
