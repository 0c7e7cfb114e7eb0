package events

import (
	"errors"
	"net/netip"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

var errNotPublic = errors.New("its address is not public, and --webhook-allow does not name it")

// notPublic has IANA's special-purpose ranges that are not globally reachable, and those that wrap an IPv4 address.
var notPublic = lists.Map(strings.Fields(`
	0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24
	192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3
	2001::/23 2001:db8::/32 2002::/16 3fff::/20
	168.63.129.16/32`), netip.MustParsePrefix) // The last is public by its number, and is the host of a machine in Azure.

var (
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	// nat64 is how a network with only IPv6 reaches the IPv4 address in the last four bytes.
	nat64 = netip.MustParsePrefix("64:ff9b::/96")
)

// checkAddress returns an error unless a webhook may connect to an IP address and port.
func checkAddress(address string, allowed []netip.Prefix) error {
	parsed, err := netip.ParseAddrPort(address)
	if err != nil {
		return errNotPublic
	}
	ip := parsed.Addr().Unmap().WithZone("")
	if nat64.Contains(ip) {
		ip = netip.AddrFrom4([4]byte(ip.AsSlice()[12:]))
	}
	within := func(ranges []netip.Prefix) bool {
		return slices.ContainsFunc(ranges, func(p netip.Prefix) bool { return p.Contains(ip) })
	}
	public := (ip.Is4() || globalIPv6.Contains(ip)) && !within(notPublic)
	if !public && !within(allowed) {
		return errNotPublic
	}
	return nil
}
