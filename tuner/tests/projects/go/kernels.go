// Package kernels has three small kernels to gate: one bound by latency, one by branches and one by throughput.
package kernels

import (
	"math/bits"
	"sort"
)

// Harmless changes go here.

var rounds = 25

// Hash mixes words into one.
func Hash(words []uint64) uint64 {
	state := uint64(1)
	for _, word := range words {
		state = bits.RotateLeft64((state^word)*0x9e3779b97f4a7c15, 23)
	}
	return state
}

// Sort returns a sorted copy.
func Sort(words []uint64) []uint64 {
	sorted := append([]uint64(nil), words...)
	sort.Slice(sorted, func(i, j int) bool { return sorted[i] < sorted[j] })
	return sorted
}

// Product adds the square of a number to sum, several times.
func Product(limbs, sum []uint64) {
	for round := 0; round < rounds; round++ {
		for row, factor := range limbs {
			var carry uint64
			for column, limb := range limbs {
				high, low := bits.Mul64(factor, limb)
				low, first := bits.Add64(low, carry, 0)
				low, second := bits.Add64(low, sum[row+column], 0)
				sum[row+column], carry = low, high+first+second
			}
			sum[row+len(limbs)] = carry
		}
	}
}
