package rig

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/app"
)

// Command is a program that a test has started.
type Command struct {
	*exec.Cmd
	exited chan struct{}

	mu     sync.Mutex
	output bytes.Buffer
}

// Spawn starts a program, and kills it when the test ends.
func Spawn(t testing.TB, cmd *exec.Cmd) *Command {
	c := &Command{Cmd: cmd, exited: make(chan struct{})}
	if cmd.Stdout == nil {
		cmd.Stdout = c
	}
	if cmd.Stderr == nil {
		cmd.Stderr = c
	}
	Check(cmd.Start())
	go func() { _ = cmd.Wait(); close(c.exited) }()
	t.Cleanup(c.Kill)
	return c
}

// Marina returns the command line of the real program, with variables added to its environment.
func Marina(env []string, args ...string) *exec.Cmd { return command(Tool("marina"), env, args) }

func command(program string, env, args []string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), env...)
	return cmd
}

// Flags returns the flags that select a store and its tenants.
func Flags(s app.Storage) []string {
	flags := []string{"--data=" + s.Data, "--mongodb=" + s.MongoDB, "--config=" + s.Config, "--timeout=" + s.Timeout.String()}
	return slices.DeleteFunc(flags, func(flag string) bool { return strings.Index(flag, "=") == len(flag)-1 })
}

// SpawnDev runs "marina dev" as a process, and waits until it is ready.
func SpawnDev(t testing.TB, storage app.Storage, env ...string) (*Command, Client) {
	t.Helper()
	return SpawnDevOf(t, Tool("marina"), storage, env...)
}

// SpawnDevOf is SpawnDev for another build of the program.
func SpawnDevOf(t testing.TB, program string, storage app.Storage, env ...string) (*Command, Client) {
	t.Helper()
	address := FreeAddress()
	c := Spawn(t, command(program, env, append([]string{"dev", "--listen", address}, Flags(storage)...)))
	c.Await(t, "http://"+address+"/readyz")
	return c, NewClient(t, "http://"+address)
}

// Run runs the real program to its end, and returns its output and exit code.
func Run(t testing.TB, args ...string) (string, int) {
	c := Spawn(t, Marina(nil, args...))
	code := c.Exit(t, 10*time.Minute)
	return c.Output(), code
}

func (c *Command) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.output.Write(p)
}

// Output returns all that the program has printed.
func (c *Command) Output() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.output.String()
}

// AwaitLog waits for a line of the JSON log that has each of some texts.
func (c *Command) AwaitLog(t testing.TB, texts ...string) {
	t.Helper()
	Eventually(t, 10*time.Second, func() error {
		for line := range strings.Lines(strings.ReplaceAll(c.Output(), `\"`, `"`)) {
			if !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(line, text) }) {
				return nil
			}
		}
		return fmt.Errorf("no line has %q:\n%s", texts, c.Output())
	})
}

// AwaitOutput waits until the program has printed a text.
func (c *Command) AwaitOutput(t testing.TB, text string) {
	t.Helper()
	for until := time.Now().Add(time.Minute); !strings.Contains(c.Output(), text); time.Sleep(time.Millisecond) {
		if time.Now().After(until) {
			t.Fatalf("%s has not printed %q:\n%s", c, text, c.Output())
		}
	}
}

// Await waits until a URL answers 200.
func (c *Command) Await(t testing.TB, url string) {
	t.Helper()
	Eventually(t, time.Minute, func() error {
		select {
		case <-c.exited:
			t.Fatalf("%s exited:\n%s", c, c.Output())
		default:
		}
		if r := NewClient(t, url).With("Connection", "close").Get(""); r.Status != 200 {
			return errors.New(r.String())
		}
		return nil
	})
}

// PeakMemory returns the most memory that the program has had, in MiB. It is zero once it has ended, or without /proc.
func (c *Command) PeakMemory() int {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", c.Process.Pid))
	match := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)
	if match == nil {
		return 0
	}
	return (Must(strconv.Atoi(string(match[1]))) + 1023) / 1024
}

// CPUTime returns the processor time that a running program has used. It needs /proc.
func (c *Command) CPUTime() time.Duration {
	_, status, _ := strings.Cut(string(Must(os.ReadFile(fmt.Sprintf("/proc/%d/stat", c.Process.Pid)))), ") ")
	fields := strings.Fields(status)
	const user, system, tick = 11, 12, 10 * time.Millisecond
	return time.Duration(Must(strconv.Atoi(fields[user]))+Must(strconv.Atoi(fields[system]))) * tick
}

// Kill is kill -9.
func (c *Command) Kill() {
	_ = c.Process.Kill()
	<-c.exited
}

// Terminate sends SIGTERM.
func (c *Command) Terminate() { Check(c.Process.Signal(syscall.SIGTERM)) }

// Exit waits for the program to end, and returns its exit code.
func (c *Command) Exit(t testing.TB, within time.Duration) int {
	t.Helper()
	select {
	case <-c.exited:
	case <-time.After(within):
		t.Fatalf("%s is still running after %s:\n%s", c, within, c.Output())
	}
	return c.ProcessState.ExitCode()
}

const portsEach = 1000

// firstPort begins this process's range of ports. It keeps listening there, so that no other test process takes the range.
var firstPort = sync.OnceValue(func() int {
	for port := 10_000; port < 32_000; port += portsEach {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			go func() { _, _ = listener.Accept() }()
			return port
		}
	}
	panic("there is no free range of ports")
})

var lastPort atomic.Int32

// FreeAddress returns a loopback address that a program can listen on, again
// and again. It is below the ports that the kernel hands to outgoing connections.
func FreeAddress() string {
	for {
		address := fmt.Sprint("127.0.0.1:", firstPort()+int(lastPort.Add(1))%portsEach)
		if listener, err := net.Listen("tcp", address); err == nil {
			Check(listener.Close())
			return address
		}
	}
}
