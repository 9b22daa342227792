package direct

import app "example.com/cases/reach"

func New() *app.App { return app.NewApp() }
