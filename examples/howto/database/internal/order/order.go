// Package order takes orders out of the stock.
package order

import (
	"context"
	"database/sql"
	"errors"
	"net/http"

	"github.com/wireloom/wireloom/examples/howto/database/internal/db"
	"github.com/wireloom/wireloom/resolver"
)

// An Order is for some of one item.
type Order struct {
	Item     string `json:"item" validate:"required"`
	Quantity int    `json:"quantity" validate:"min=1"`
}

// Controller is per-request, because it takes the transaction.
type Controller struct {
	pool        *sql.DB
	transaction *db.Transaction
}

// NewController returns the controller.
func NewController(pool *sql.DB, transaction *db.Transaction) *Controller {
	return &Controller{pool, transaction}
}

// Create writes to two tables, or to neither.
func (c *Controller) Create(ctx context.Context, order Order) error {
	tx, err := c.transaction.Tx()
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `INSERT INTO orders (item, quantity) VALUES ($1, $2)`, order.Item, order.Quantity); err != nil {
		return err
	}
	const take = `UPDATE stock SET quantity = quantity - $2 WHERE item = $1 AND quantity >= $2 RETURNING quantity`
	err = tx.QueryRowContext(ctx, take, order.Item, order.Quantity).Scan(new(int))
	if errors.Is(err, sql.ErrNoRows) {
		return resolver.Errorf(http.StatusConflict, "there are not enough in stock")
	}
	return err
}

// Count only reads, so it uses the pool.
func (c *Controller) Count(ctx context.Context) (count int, err error) {
	err = c.pool.QueryRowContext(ctx, `SELECT count(*) FROM orders`).Scan(&count)
	return count, err
}
