// Command finds is dataloadgen's side of the row "finds". See sides/finds.cpp.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/vikstrous/dataloadgen"
)

const (
	findsPerSample = 500_000
	samples        = 3
)

func keyOf(number int) string {
	return fmt.Sprintf("k%08d", number)
}

func itemOf(number int) string {
	start := fmt.Sprintf(`{"id":"%s","n":%d,"text":"`, keyOf(number), number)
	return start + strings.Repeat("x", 198-len(start)) + `"}`
}

func newLoader(size int) *dataloadgen.Loader[string, string] {
	var items [10]string
	for number := range items {
		items[number] = itemOf(number)
	}
	fetch := func(_ context.Context, keys []string) ([]string, []error) {
		found := make([]string, len(keys))
		for at, key := range keys {
			found[at] = items[key[len(key)-1]-'0']
		}
		return found, nil
	}
	// A full batch leaves at once, so the loader never waits for its timer.
	return dataloadgen.NewLoader(fetch, dataloadgen.WithBatchCapacity(size))
}

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: finds SIZE")
	}
	size, err := strconv.Atoi(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	ticks := max(1, findsPerSample/size)
	keys := make([]string, size)
	for number := range keys {
		keys[number] = keyOf(number)
	}

	loader := newLoader(size)
	ctx := context.Background()
	thunks := make([]func() (string, error), size)
	check := 0
	work := func() {
		for tick := 0; tick < ticks; tick++ {
			// Thunks are its fastest way; a goroutine for each find is slower.
			for at, key := range keys {
				thunks[at] = loader.LoadThunk(ctx, key)
			}
			for _, thunk := range thunks {
				item, err := thunk()
				if err != nil {
					log.Fatal(err)
				}
				check += len(item) + int(item[15])
			}
			// Its cache is how it de-duplicates. Sheaf does that within a tick, and keeps nothing.
			loader.ClearAll()
		}
	}

	work()
	var seconds []float64
	for len(seconds) < samples {
		start := time.Now()
		work()
		seconds = append(seconds, time.Since(start).Seconds())
	}
	report := map[string]any{"operations": ticks * size, "seconds": seconds, "check": check}
	if err := json.NewEncoder(os.Stdout).Encode(report); err != nil {
		log.Fatal(err)
	}
}
