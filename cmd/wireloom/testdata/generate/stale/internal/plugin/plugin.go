package plugin

import app "example.com/cases/stale"

type Plugin struct{ Report string }

func New() *Plugin { return &Plugin{app.Run()} }
