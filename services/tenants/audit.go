package tenants

import (
	"context"
	"errors"
	"fmt"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/saga"
)

// audit finds unfinished erasures, a host that an import has given to two, and what is at odds with the file.
func (s *server) audit(ctx context.Context, report func(saga.Finding)) error {
	holders := map[string]string{}
	for r, err := range lists.Flatten(s.Records.Walk(ctx, directory.ListedTag, 500)) {
		if err != nil {
			return err
		}
		byHand := func(problem, advice string) {
			report(saga.Finding{
				Problem: fmt.Sprintf("tenant %s: %s", r.Tenant, problem),
				Repair:  func(context.Context) error { return errors.New(advice) },
			})
		}
		if r.Erasure != nil {
			byHand("it is being erased", "the tenants service finishes that, once every service is running")
		}
		for _, host := range r.Hosts {
			if other, isTaken := holders[host]; isTaken {
				byHand(fmt.Sprintf("%s is also a host of %s", host, other), "give one of them other hosts")
			}
			holders[host] = r.Tenant
		}
		if s.file == nil || s.file.Operator() == nil {
			continue
		}
		if problem := s.view(r).Problem; problem != "" {
			byHand(problem, "change the tenant or the file")
		}
	}
	return nil
}
