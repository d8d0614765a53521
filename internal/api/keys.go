package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// Key is an API key, with the label under which logs and metrics name it. Keys with one label have one fair share.
type Key struct {
	Secret string `validate:"required"`
	Label  string `validate:"required"`
}

// keyring holds the digests of the API keys. Digests are of one length, so
// that the time of a comparison tells nothing, not even a key's length.
type keyring struct {
	digests [][sha256.Size]byte
	holders []*holder
}

// SetKeys replaces the API keys. Requests in flight go on.
func (s *Server) SetKeys(keys []Key) {
	ring := new(keyring)
	for _, key := range keys {
		ring.digests, ring.holders = append(ring.digests, sha256.Sum256([]byte(key.Secret))), append(ring.holders, s.metrics.holders.get(key.Label))
	}
	s.keys.Store(ring)
}

// holder returns that of the key which an Authorization header bears.
func (k *keyring) holder(authorization string) (*holder, error) {
	scheme, token, _ := strings.Cut(authorization, " ")
	if token = strings.TrimSpace(token); token == "" || !strings.EqualFold(scheme, "Bearer") {
		return nil, errNoKey
	}
	digest, found := sha256.Sum256([]byte(token)), -1
	for i := range k.digests {
		found = subtle.ConstantTimeSelect(subtle.ConstantTimeCompare(digest[:], k.digests[i][:]), i, found)
	}
	if found < 0 {
		return nil, errBadKey
	}
	return k.holders[found], nil
}

// clientAddress is the peer's, or behind trusted proxies the last address that one of them vouches for.
func (s *Server) clientAddress(r *http.Request) netip.Addr {
	address := parseAddress(r.RemoteAddr)
	for _, line := range slices.Backward(r.Header["X-Forwarded-For"]) {
		for line != "" {
			comma := strings.LastIndexByte(line, ',')
			forwarded := parseAddress(strings.TrimSpace(line[comma+1:]))
			if !forwarded.IsValid() || !slices.ContainsFunc(s.proxies, func(p netip.Prefix) bool { return p.Contains(address) }) {
				return address
			}
			address, line = forwarded, line[:max(comma, 0)]
		}
	}
	return address
}

// parseAddress reads one with or without a port.
func parseAddress(text string) netip.Addr {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap().WithZone("")
	}
	address, _ := netip.ParseAddr(text)
	return address.Unmap().WithZone("")
}

// shareOf names the fair share of an address. An IPv6 host has a whole /64 to choose from. No label begins with a space.
func shareOf(address netip.Addr) string {
	bytes := address.As16()
	if address.Is6() {
		return " " + string(bytes[:8])
	}
	return " " + string(bytes[12:])
}
