// Command assets times the cone on one, two and three assets, and prints Markdown
// tables: time against tolerance, and the race with splitting on three assets.
// Times are for one core of an otherwise idle machine.
package main

import (
	"context"
	"fmt"
	"log"
)

func main() {
	log.SetFlags(0)
	for _, table := range []func(context.Context) error{printTimes, printSplitting} {
		if err := table(context.Background()); err != nil {
			log.Fatal(err)
		}
		fmt.Println()
	}
}
