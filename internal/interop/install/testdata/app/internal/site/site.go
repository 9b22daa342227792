package site

type Site struct{ Name string }

func New(siteName string) *Site { return &Site{siteName} }
