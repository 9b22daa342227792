package view

import (
	"slices"
	"text/template/parse"
)

// An invocation is a place where a template calls a function.
type invocation struct {
	file     *file
	function *parse.IdentifierNode
	args     []parse.Node // with what comes down the pipe as the last
}

// walk visits every node of the file.
func (f *file) walk(visit func(parse.Node)) {
	for _, tree := range f.trees() {
		walk(tree.Root, visit)
	}
}

func (f *file) invocations() []invocation {
	var all []invocation
	f.walk(func(n parse.Node) {
		pipe, ok := n.(*parse.PipeNode)
		if !ok {
			return
		}
		for i, command := range pipe.Cmds {
			args := slices.Clone(command.Args[1:])
			if i > 0 {
				var piped parse.Node = pipe.Cmds[i-1]
				if before := pipe.Cmds[i-1].Args; len(before) == 1 {
					piped = before[0]
				}
				args = append(args, piped)
			}
			if id, ok := command.Args[0].(*parse.IdentifierNode); ok {
				all = append(all, invocation{f, id, args})
			}
		}
	})
	return all
}

// target returns the route, asset or message that the first argument names in
// quotes, or nil.
func (v invocation) target() *parse.StringNode {
	if len(v.args) == 0 {
		return nil
	}
	name, _ := v.args[0].(*parse.StringNode)
	return name
}

// mayPassMap reports whether the target is followed by what could be a map of values.
func (v invocation) mayPassMap() bool {
	return len(v.args) == 2 && v.args[1].Type() != parse.NodeString && v.args[1].Type() != parse.NodeNumber
}

// values returns the pairs after the target, if their names are all in quotes.
func (v invocation) values() (values map[string]parse.Node, known bool) {
	values = map[string]parse.Node{}
	for pair := range slices.Chunk(v.args[1:], 2) {
		name, ok := pair[0].(*parse.StringNode)
		if !ok || len(pair) < 2 {
			return nil, false
		}
		values[name.Text] = pair[1]
	}
	return values, true
}
