package datetext

import (
	"slices"
	"strings"
	"time"
)

// scanner is the text that is still to be read.
type scanner string

func (s *scanner) skip(characters string) { *s = scanner(strings.TrimLeft(string(*s), characters)) }

// take consumes a word, in any letter case, if it comes next.
func (s *scanner) take(word string) bool {
	found := len(*s) >= len(word) && strings.EqualFold(string((*s)[:len(word)]), word)
	if found {
		*s = (*s)[len(word):]
	}
	return found
}

// digits consumes up to so many of them.
func (s *scanner) digits(most int) (p part) {
	for ; p.digits < min(most, len(*s)) && (*s)[p.digits]-'0' <= 9; p.digits++ {
		p.value = 10*p.value + int((*s)[p.digits]-'0')
	}
	*s = (*s)[p.digits:]
	return p
}

// name consumes a word that is at least the first three letters of one of these, and returns its place from 1, or else 0.
func (s *scanner) name(names []string) int {
	length := 0
	for length < len(*s) && ((*s)[length]|0x20)-'a' < 26 {
		length++
	}
	place := 1 + slices.IndexFunc(names, func(name string) bool {
		return length >= 3 && length <= len(name) && strings.EqualFold(name[:length], string((*s)[:length]))
	})
	if place > 0 {
		*s = (*s)[length:]
	}
	return place
}

var (
	months   = strings.Fields("January February March April May June July August September October November December")
	weekdays = strings.Fields("Monday Tuesday Wednesday Thursday Friday Saturday Sunday")
)

func (s *scanner) skipWeekday() {
	if s.name(weekdays) > 0 {
		s.skip(",. ")
	}
}

func (s *scanner) part() part {
	p := s.digits(8)
	if p.digits == 0 {
		return part{value: s.name(months)}
	}
	_ = s.take("st") || s.take("nd") || s.take("rd") || s.take("th")
	return p
}

// clock reads hours and minutes, with any seconds. It drops a fraction of a second, and takes a leap second for the next one.
func (s *scanner) clock() (time.Duration, bool) {
	hours := s.digits(2)
	s.take(":")
	minutes := s.digits(2)
	hasSeconds := s.take(":")
	seconds := s.digits(2)
	if seconds.digits > 0 && (s.take(".") || s.take(",")) {
		s.skip("0123456789")
	}
	s.skip(" \u202f")
	ok := hours.digits > 0 && minutes.digits == 2 && minutes.value < 60 && seconds.value <= 60 &&
		(seconds.digits == 2 || (seconds.digits == 0 && !hasSeconds))
	if afternoon := s.take("pm"); afternoon || s.take("am") {
		if ok, hours.value = ok && hours.value <= 12, hours.value%12; afternoon {
			hours.value += 12
		}
	}
	return time.Duration((hours.value*60+minutes.value)*60+seconds.value) * time.Second, ok && hours.value < 24
}

// zone reads the rest as an offset, in seconds east of UTC. Of the zones' abbreviations it knows only some that mean one thing.
func (s *scanner) zone() (offset int, ok bool) {
	switch {
	case s.take("EDT"):
		return -4 * 3600, *s == ""
	case s.take("EST"):
		return -5 * 3600, *s == ""
	case (s.take("Z") || s.take("UTC") || s.take("GMT")) && *s == "":
		return 0, true
	}
	sign := 1
	if s.take("-") {
		sign = -1
	} else if !s.take("+") {
		return 0, false
	}
	hours := s.digits(2)
	s.take(":")
	minutes := s.digits(2)
	return sign * (hours.value*60 + minutes.value) * 60, *s == "" && hours.digits > 0 && hours.value < 24 && minutes.digits != 1 && minutes.value < 60
}
