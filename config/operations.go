package config

import (
	"log/slog"
	"time"
)

// SMTP says how to send mail. An empty Host means that none is sent.
type SMTP struct {
	Host string
	Port int
	// User is empty for no authentication.
	User     string
	Password Secret
	// From is an address, with or without a display name.
	From string
	// At most one of StartTLS and ImplicitTLS is set.
	StartTLS    bool
	ImplicitTLS bool
	// CACertificates is PEM; empty means the system's roots.
	CACertificates string
}

// Notifications holds what messages to users need beside SMTP.
type Notifications struct {
	Webhook Webhook
	// TemplateDir holds templates that replace the built-in ones, or is empty.
	TemplateDir string
}

// Webhook receives notifications as JSON, signed with Secret. An empty URL
// means none. The URL is masked too, as such URLs often hold a token.
type Webhook struct {
	URL    Secret
	Secret Secret
}

// Audit says how long audit events are kept. Zero keeps them for ever.
type Audit struct {
	Retention time.Duration
}

// Limits bound what requests may cost.
type Limits struct {
	MaxBodyBytes   int64
	MaxHeaderBytes int
	RequestTimeout time.Duration
	// ParallelHashes is zero to derive it from the number of cores.
	ParallelHashes int
	// LoginRate is the failed or anonymous requests per second that one
	// address may send to the login routes, after LoginBurst. Zero is no limit.
	LoginRate  float64
	LoginBurst int
}

// TLS names the server's certificate and key. Both are set, or neither.
type TLS struct {
	CertFile string
	KeyFile  string
}

// Metrics says where Prometheus metrics are served. Empty means nowhere.
type Metrics struct {
	Listen string
}

// Logging says what is logged, and how.
type Logging struct {
	Level  slog.Level
	Format LogFormat
}

// LogFormat is the form of a log line.
type LogFormat string

// The values of logging.format.
const (
	LogText LogFormat = "text"
	LogJSON LogFormat = "json"
)
