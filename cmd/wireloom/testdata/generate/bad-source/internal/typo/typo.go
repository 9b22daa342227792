package typo

func New() *Thnig { return nil }
