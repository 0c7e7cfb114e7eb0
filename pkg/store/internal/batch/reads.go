package batch

import "context"

// Reads lets concurrent callers who ask the same question share a command. The zero value is ready.
type Reads[Question comparable, Answer any] struct {
	commands Commands[Question, *Answer]
}

// Do returns what read does. Others may get the same answer, so it must not be changed.
func (rs *Reads[Q, A]) Do(ctx context.Context, question Q, read func(context.Context) (A, error)) (A, error) {
	own := new(A)
	err := rs.commands.Do(ctx, question, own, func(ctx context.Context, answers []*A) error {
		found, err := read(ctx)
		for _, answer := range answers {
			*answer = found
		}
		return err
	})
	if err != nil {
		var none A
		return none, err
	}
	return *own, nil
}
