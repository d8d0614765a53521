package datetext

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// foreignMonths are the French, German, Spanish, Italian, Portuguese and Dutch names that no English one starts with.
var foreignMonths = [12]string{
	"janv janvier jän jänner ene enero gen gennaio janeiro januari",
	"fév févr février fevr fevrier febrero febbraio fev fevereiro februari",
	"mars mär märz mrz marzo março mrt maart",
	"avr avril abr abril aprile",
	"mai mayo mag maggio maio mei",
	"juin juni junio giu giugno junho",
	"juil juillet juli julio lug luglio julho",
	"août aout ago agosto augustus",
	"septembre septiembre set settembre setembro",
	"octobre okt oktober octubre ott ottobre out outubro",
	"novembre noviembre novembro",
	"déc décembre dez dezember dic diciembre dicembre dezembro",
}

// fillers are days of the week and small words, which say nothing of the date.
const fillers = "lun lundi mardi mer mercredi jeu jeudi ven vendredi sam samedi dim dimanche " +
	"mo montag di dienstag mi mittwoch do donnerstag fr freitag sa samstag so sonntag " +
	"lunes martes mié miércoles jue jueves vie viernes lunedì martedì mercoledì gio giovedì venerdì " +
	"maandag dinsdag woensdag donderdag vr vrijdag de of at à um er 日 일"

var (
	word    = regexp.MustCompile(`\pL+\.?`)
	english = func() map[string]string {
		words := map[string]string{"年": "-", "月": "-", "년": "-", "월": "-"}
		for i, names := range foreignMonths {
			for _, name := range strings.Fields(names) {
				words[name] = months[i]
			}
		}
		for _, filler := range strings.Fields(fillers) {
			words[filler] = " "
		}
		return words
	}()
)

// Translate rewrites a date in another language, or with unusual spaces, dashes or digits, for Parse.
func Translate(text string) string {
	text = strings.Map(func(c rune) rune {
		switch {
		case unicode.IsSpace(c):
			return ' '
		case unicode.Is(unicode.Pd, c) || c == '−':
			return '-'
		case c == '’':
			return '\''
		}
		return c
	}, width.Fold.String(text))
	text = word.ReplaceAllStringFunc(text, func(found string) string {
		if meaning, ok := english[strings.ToLower(strings.TrimSuffix(found, "."))]; ok {
			return meaning
		}
		return found
	})
	return strings.TrimLeft(text, " ,")
}
