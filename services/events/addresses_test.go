package events

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// These are only values. Nothing connects to them.
func TestOnlyPublicOrAllowedAddressesPass(t *testing.T) {
	for _, c := range []struct {
		allowed, addresses string
		pass               bool
	}{
		{"", `1.1.1.1:443 100.128.0.1:80 172.32.0.1:80 223.255.255.1:80 [2606:4700::1]:443
			[::ffff:1.1.1.1]:80 [64:ff9b::101:101]:80`, true},
		{"", `0.0.0.0:80 10.0.0.1:80 100.64.0.1:80 127.0.0.1:80 127.9.9.9:80 169.254.169.254:80 172.31.0.1:80 192.0.0.8:80
			192.168.1.1:80 198.19.0.1:80 224.0.0.1:80 240.0.0.1:80 255.255.255.255:80 168.63.129.16:80
			[::]:80 [::1]:80 [::127.0.0.1]:80 [::ffff:10.0.0.1]:80 [64:ff9b::a00:1]:80 [64:ff9b:1::1]:80 [2002:a00:1::]:80
			[2001::1]:80 [2001:db8::1]:80 [fd00:ec2::254]:80 [fe80::1%eth0]:80 [fec0::1]:80 [ff02::1]:80
			localhost:80 1.1.1.1`, false},
		{"10.1.0.0/16 fe80::/10", "10.1.2.3:80 [::ffff:10.1.2.3]:80 [fe80::1%eth0]:80 1.1.1.1:80", true},
		{"10.1.0.0/16", "10.2.0.1:80 127.0.0.1:80", false},
	} {
		for address := range strings.FieldsSeq(c.addresses) {
			if err := checkAddress(address, lists.Map(strings.Fields(c.allowed), netip.MustParsePrefix)); (err == nil) != c.pass {
				t.Errorf("%s, with %q allowed: %v", address, c.allowed, err)
			}
		}
	}
}
