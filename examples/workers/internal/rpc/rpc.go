// Package rpc serves the gRPC API.
package rpc

import (
	"context"
	"log/slog"
	"net"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wireloom/wireloom/examples/workers/internal/billing"
	"github.com/wireloom/wireloom/examples/workers/internal/billingpb"
)

// A Server turns calls into jobs.
type Server struct {
	billingpb.UnimplementedBillingServer
	addr   string
	jobs   *river.Client[pgx.Tx]
	logger *slog.Logger
}

// NewServer returns the worker. It opens no port until it runs.
func NewServer(grpcAddr string, jobs *river.Client[pgx.Tx], logger *slog.Logger) *Server {
	return &Server{addr: grpcAddr, jobs: jobs, logger: logger}
}

// Run serves until ctx ends, and then waits for the calls that are running.
func (s *Server) Run(ctx context.Context) error {
	listener, err := net.Listen("tcp", s.addr)
	if err != nil {
		return err
	}
	s.logger.Info("serving gRPC", "addr", listener.Addr().String())
	server := grpc.NewServer()
	billingpb.RegisterBillingServer(server, s)
	defer server.GracefulStop()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return nil
	}
}

// Charge puts a charge in the queue.
func (s *Server) Charge(ctx context.Context, r *billingpb.ChargeRequest) (*billingpb.ChargeResponse, error) {
	if r.GetCustomer() == "" || r.GetCents() <= 0 {
		return nil, status.Error(codes.InvalidArgument, "a charge needs a customer, and cents above 0")
	}
	added, err := s.jobs.Insert(ctx, billing.Charge{Customer: r.GetCustomer(), Cents: r.GetCents()}, nil)
	if err != nil {
		s.logger.ErrorContext(ctx, "cannot queue a charge", "error", err)
		return nil, status.Error(codes.Unavailable, "cannot queue the charge")
	}
	return &billingpb.ChargeResponse{JobId: added.Job.ID}, nil
}
