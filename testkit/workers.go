package testkit

// StartWorkers runs the named workers, or all, until the test ends. [App] runs
// none by itself. One that fails, fails the test.
func (c *Client) StartWorkers(names ...string) {
	c.t.Helper()
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		if err := c.Work(c.t.Context(), names...); err != nil {
			c.t.Error(err)
		}
	}()
	c.t.Cleanup(func() { <-ended })
}
