// PocketBase as it comes, with the collections of the tests.
package main

import (
	"log"

	"github.com/pocketbase/pocketbase"
	"github.com/pocketbase/pocketbase/core"
)

func main() {
	// An app migration runs once, when `serve` finds the data folder new.
	core.AppMigrations.Register(createSchema, nil, "1_schema.go")
	if err := pocketbase.New().Start(); err != nil {
		log.Fatal(err)
	}
}
