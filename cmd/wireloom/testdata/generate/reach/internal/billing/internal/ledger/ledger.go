package ledger

type Ledger struct{}

func New() *Ledger { return nil }
