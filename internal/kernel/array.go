package kernel

import "unsafe"

// An array is the start of some numbers, which are read and written without bounds checks.
type array struct{ first unsafe.Pointer }

func start[T float64 | uint32 | int32](x []T) array {
	return array{unsafe.Pointer(unsafe.SliceData(x))}
}

// at returns the number at an offset in bytes.
func (a array) at(offset uintptr) *float64 { return (*float64)(unsafe.Add(a.first, offset)) }

// item returns the kth number.
func (a array) item(k uintptr) *float64 { return a.at(element * k) }

// integer returns the kth of some 32-bit integers.
func (a array) integer(k uintptr) *int32 { return (*int32)(unsafe.Add(a.first, 4*k)) }

// index is integer for a column or an offset. A negative one comes out too large.
func (a array) index(k uintptr) uintptr { return uintptr(*(*uint32)(unsafe.Add(a.first, 4*k))) }
