package main

type Tool struct{}

func NewTool() *Tool { return nil }

func main() {}
