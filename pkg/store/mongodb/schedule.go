package mongodb

import "sync"

// schedule has when each tally that a process has met is due for a recount, as far as it knows.
// So finding those that are due takes no query, which would have to ask every shard.
type schedule struct {
	mu     sync.Mutex
	byList map[list]string
}

func (s *schedule) set(l list, due string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byList == nil {
		s.byList = map[list]string{}
	}
	s.byList[l] = due
}

// take removes the lists that are due now, and returns them.
func (s *schedule) take() (lists []list) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := dueIn(0)
	for l, due := range s.byList {
		if due <= now {
			lists = append(lists, l)
			delete(s.byList, l)
		}
	}
	return lists
}
