package kernels

import (
	"fmt"
	"os"
	"strconv"
	"testing"
)

var sink uint64

func words(count int) []uint64 {
	made := make([]uint64, count)
	for index := range made {
		made[index] = Hash([]uint64{uint64(index), uint64(count)})
	}
	return made
}

func BenchmarkProduct(b *testing.B) {
	limbs, sum := words(32), make([]uint64, 64)
	b.ResetTimer()
	for i := 0; i < b.N; i++ {
		Product(limbs, sum)
	}
}

// EXTRA in the environment asks for that many more benchmarks.
func BenchmarkWords(b *testing.B) {
	extra, _ := strconv.Atoi(os.Getenv("EXTRA"))
	for index := 0; index < 2+extra; index++ {
		input, name, kernel := words(1000+100*(index/2)), "hash", Hash
		if index%2 == 1 {
			name, kernel = "sort", func(words []uint64) uint64 { return Sort(words)[0] }
		}
		b.Run(fmt.Sprintf("%s/%d", name, len(input)), func(b *testing.B) {
			for i := 0; i < b.N; i++ {
				sink += kernel(input)
			}
		})
	}
}
