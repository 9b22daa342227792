// Server runs the application as it was before the move.
package main

import (
	"log"

	"github.com/wireloom/wireloom/examples/adopt/before"
)

func main() { log.Fatal(before.Router().Run("127.0.0.1:8080")) }
