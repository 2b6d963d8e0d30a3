package main

import (
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"
)

const (
	anyone   = ""
	signedIn = `@request.auth.id != ""`

	shortestTokenSeconds = 10
)

func newCollection(name, rule string) *core.Collection {
	collection := core.NewBaseCollection(name)
	collection.ListRule = types.Pointer(rule)
	collection.ViewRule = types.Pointer(rule)
	collection.CreateRule = types.Pointer(rule)
	collection.UpdateRule = types.Pointer(rule)
	collection.DeleteRule = types.Pointer(rule)
	collection.Fields.Add(&core.NumberField{Name: "n", OnlyInt: true})
	return collection
}

// newKeyedCollection makes one whose keys the client may choose as freely as PocketBase allows.
func newKeyedCollection(name, rule string) *core.Collection {
	collection := newCollection(name, rule)
	id := collection.Fields.GetByName("id").(*core.TextField)
	id.Min, id.Max = 1, 255
	// A primary key must have a pattern, so it gets one that matches any text.
	id.Pattern = `(?s)^.+$`
	collection.Fields.Add(&core.TextField{Name: "tag", Max: 2000})
	return collection
}

func createCollections(app core.App) error {
	todos := newKeyedCollection("todos", anyone)
	todos.Fields.Add(&core.BoolField{Name: "done"}, &core.TextField{Name: "mail", Max: 255})
	// PocketBase stores an absent text as '', which many records must be able to share.
	todos.AddIndex("idx_todos_mail", true, "mail", "mail != ''")

	tickets := newCollection("tickets", anyone)
	tickets.Fields.Add(&core.TextField{Name: "title", Required: true})

	for _, collection := range []*core.Collection{
		newKeyedCollection("alphas", anyone),
		newKeyedCollection("betas", anyone),
		newKeyedCollection("secrets", signedIn),
		todos,
		tickets,
	} {
		if err := app.Save(collection); err != nil {
			return err
		}
	}
	return nil
}

func createAccount(app core.App, collectionName, email string) error {
	collection, err := app.FindCollectionByNameOrId(collectionName)
	if err != nil {
		return err
	}
	account := core.NewRecord(collection)
	account.SetEmail(email)
	account.SetPassword("sheaf-password")
	return app.Save(account)
}

func shortenUserTokens(app core.App) error {
	users, err := app.FindCollectionByNameOrId("users")
	if err != nil {
		return err
	}
	users.AuthToken.Duration = shortestTokenSeconds
	return app.Save(users)
}

func createSchema(app core.App) error {
	if err := createCollections(app); err != nil {
		return err
	}
	if err := shortenUserTokens(app); err != nil {
		return err
	}
	if err := createAccount(app, "users", "user@example.com"); err != nil {
		return err
	}
	// Without a superuser, PocketBase would open its installer in a browser.
	if err := createAccount(app, core.CollectionNameSuperusers, "admin@example.com"); err != nil {
		return err
	}
	settings := app.Settings()
	settings.Batch.Enabled = true
	return app.Save(settings)
}
