package app

import (
	"context"
	"fmt"

	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
)

// Check audits a tenant's references across the services.
type Check struct {
	Target
	Repair bool `help:"Mend what is found."`
}

// Run lists what is wrong or pending, and fails if any of it is left.
func (c Check) Run(ctx context.Context) error {
	return c.read(ctx, func(ctx context.Context, d data) error {
		found, left := 0, 0
		report := func(f saga.Finding) {
			found++
			if !c.Repair {
				left++
				fmt.Println(f.Problem)
			} else if err := f.Repair(ctx); err != nil {
				left++
				fmt.Printf("%s; not mended: %v\n", f.Problem, err)
			} else {
				fmt.Printf("%s; %s\n", f.Problem, f.Remedy)
			}
		}
		for _, s := range d.services {
			for _, audit := range s.Audits {
				if err := audit(ctx, report); err != nil {
					return err
				}
			}
		}
		switch {
		case left > 0 && c.Repair:
			return fmt.Errorf("%d mended, and %d not", found-left, left)
		case left > 0:
			return fmt.Errorf("%d wrong or pending; --repair mends all that can be read", left)
		case found > 0:
			fmt.Printf("%s: %d mended\n", scope.From(ctx).Tenant, found)
		default:
			fmt.Printf("%s: nothing is wrong or pending\n", scope.From(ctx).Tenant)
		}
		return nil
	})
}
