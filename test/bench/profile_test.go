package bench_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

var profilesSaved int

// profile gives Marina one more turn, and saves its CPU profile, if "make bench PROFILES=FOLDER" asks for that.
func (c contender) profile() {
	folder := os.Getenv("MARINA_BENCH_PROFILES")
	if folder == "" || c.Get("/debug/pprof/").Status != 200 {
		return
	}
	profilesSaved++
	name := fmt.Sprintf("%s-%d.pprof", strings.ReplaceAll(c.T.Name(), "/", "-"), profilesSaved)
	var saving sync.WaitGroup
	saving.Go(func() {
		rig.Check(os.MkdirAll(folder, 0o700))
		rig.Check(os.WriteFile(filepath.Join(folder, name), c.Get("/debug/pprof/profile?seconds=5").Want(200).Body, 0o600))
	})
	press(c.server, c.workload, 5*time.Second)
	saving.Wait()
	c.awaitLog()
	fmt.Println("saved", name)
}
