package saga

import "testing"

func TestFenceStopsTheThreeHazards(t *testing.T) {
	t.Run("a duplicate", func(t *testing.T) {
		var f Fence
		if first, second := f.Pass(0, 1), f.Pass(0, 1); !first || second || !f.Admitted(1) {
			t.Errorf("passed %t, then %t, leaving %+v", first, second, f)
		}
	})
	t.Run("an undo before its action", func(t *testing.T) {
		var f Fence
		if f.End(0); f.Pass(0, 1) || f.Admitted(1) {
			t.Errorf("the action passed, leaving %+v", f)
		}
	})
	t.Run("an action or an undo after later sagas", func(t *testing.T) {
		var f Fence
		for range 10 {
			f.Pass(f.Epoch, 2)
		}
		if f.Pass(0, 1) || f.End(0) || f.Epoch != 10 || len(f.Passed) != remembered {
			t.Errorf("a late message changed %+v", f)
		}
	})
}
