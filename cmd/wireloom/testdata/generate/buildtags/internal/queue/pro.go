//go:build pro

package queue

type Queue struct{ Edition string }

func New() *Queue { return &Queue{"pro"} }

func (*Queue) Shard(count int) {}

type Limits struct{}

func NewLimits(high, low int) Limits { return Limits{} }

func NewCluster() *Queue { return nil }
