// Package mail sends mail. Wireloom: prose like this is no directive.
package mail

type Sender interface{ Send() }

type Relay struct {
	Host string
	Port int
}

func (Relay) Send() {}

// NewRelay comes first. An example in a comment is no directive either:
//
//	//wireloom:priority 1
//
//wireloom:name relay
//wireloom:priority 10
//wireloom:tag sender key=main label="Main relay"
//wireloom:arg host mail example
//wireloom:arg 1 25
func NewRelay(host string, _ int) Relay { return Relay{host, 25} }

type Log struct{}

func (Log) Send() {}

//wireloom:lifetime transient
func NewLog() Log { return Log{} }

//wireloom:ignore // kept for old callers
func NewOldLog() Log { return Log{} }

type Outbox struct {
	Senders []Sender
	Main    Sender
}

//wireloom:arg main @relay
func NewOutbox(senders []Sender, main Sender) *Outbox { return &Outbox{senders, main} }
