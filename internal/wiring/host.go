package wiring

// Host is the container's inner face.
type Host interface{}
