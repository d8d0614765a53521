package datetext

import (
	"testing"
	"time"
)

func TestSpellings(t *testing.T) {
	for want, texts := range map[string][]string{
		"2027-03-19T00:00:00Z": {
			"2027-03-19", "20270319", "2027/03/19", "2027.3.19", "19-Mar-2027", "19MAR27", "19 March 2027", "Mar 19, 2027", "Fri Mar 19 2027",
			"Friday, March 19th, 2027", "19/03/2027", "3/19/2027", "3/19/27", "19.03.2027", "2027-Mar-19", " 2027-03-19 ", "3/19/2027 12:00:00 AM",
			"2027-03-18T23:59:60Z",
		},
		"2027-03-19T20:00:00Z": {
			"2027-03-19T16:00-04:00", "2027-03-19 16:00:00-0400", "2027-03-19t20:00:00.836z", "20270319T200000Z", "2027-03-20T01:30:00+05:30",
			"2027-03-19 21:00:00+01", "Fri, 19 Mar 2027 20:00:00 GMT", "3/19/2027 4:00 PM EDT", "2027-03-19 20:00",
		},
	} {
		for _, text := range texts {
			d, ok := Parse(text)
			if got := d.In(Any, time.UTC).Format(time.RFC3339); !ok || d.Ambiguous || got != want {
				t.Errorf("%q reads as %s (ok %v, ambiguous %v), want %s", text, got, ok, d.Ambiguous, want)
			}
		}
	}
}

func TestWhatIsNoDate(t *testing.T) {
	for _, text := range []string{
		"", "tomorrow", "2027-02-30", "2027-13-01", "13/13/2027", "2027-03", "Mar 2027", "1.5", "2027-03-19T25:00Z", "2027-03-19T16Z", "2027-03-19Z",
		"2027-03-19T16:00+05:60", "2027-03-19T16:00 CST", "2027-03-19T16:00:Z", "202703190", "Mar Mar 2027", "19 Foo 2027", "3/19/202",
	} {
		if d, ok := Parse(text); ok {
			t.Errorf("%q reads as %v", text, d.In(Any, time.UTC))
		}
	}
}

func TestOrderOfDayAndMonth(t *testing.T) {
	d, _ := Parse("03/04/2027")
	if !d.Ambiguous || d.In(MonthFirst, time.UTC).Month() != time.March || d.In(DayFirst, time.UTC).Month() != time.April {
		t.Errorf("03/04/2027 reads as %+v", d)
	}
	for text, want := range map[string]Order{"13/04/2027": DayFirst, "04/13/2027": MonthFirst, "04/04/2027": Any, "2027-04-03": Any} {
		if d, _ := Parse(text); d.Needs != want || d.Ambiguous {
			t.Errorf("%s reads as %+v", text, d)
		}
	}
}

func TestOtherLanguages(t *testing.T) {
	want, _ := Day(2027, 12, 17)
	for _, text := range []string{
		"ven. 17 déc. 2027", "Freitag, 17. Dezember 2027", "17 de diciembre de 2027", "17-dic-27", "2027年12月17日", "2027년 12월 17일",
		"Fri\u00a0Dec\u00a017\u00a02027", "２０２７/１２/１７", "2027–12–17", "17th of December 2027", "Dec 17 ’27",
	} {
		if got, ok := Parse(Translate(text)); !ok || got != want {
			t.Errorf("%q reads as %+v", text, got)
		}
	}
}

func TestUnixTime(t *testing.T) {
	const seconds = 1805486461
	if got := Unix(seconds).In(Any, time.FixedZone("", 3600)); got.Unix() != seconds {
		t.Errorf("got %v", got)
	}
}
