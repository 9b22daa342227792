package definition

import (
	"cmp"
	"slices"
	"strconv"
)

// A Member is one entry of a collection.
type Member struct {
	Def      *Definition
	Key      string
	priority int
}

// MembersOf orders services by the priorities of a tag. A service that has the
// tag twice is a member twice. Without a tag they keep their order.
func MembersOf(services []*Definition, tagName string) []Member {
	var members []Member
	for _, d := range services {
		if tagName == "" {
			members = append(members, Member{d, d.Name(), d.Priority})
			continue
		}
		for _, tag := range d.Tags {
			if tag.Name == tagName {
				m := Member{d, cmp.Or(tag.Attributes["key"], d.Name()), d.Priority}
				if priority, err := strconv.Atoi(tag.Attributes["priority"]); err == nil {
					m.priority = priority
				}
				members = append(members, m)
			}
		}
	}
	slices.SortStableFunc(members, func(a, b Member) int {
		return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.Def.ID, b.Def.ID))
	})
	return members
}
