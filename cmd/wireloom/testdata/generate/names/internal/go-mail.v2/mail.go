package mailer

type Mailer struct{}

func NewMailer() Mailer { return Mailer{} }
