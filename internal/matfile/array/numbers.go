package array

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// A Type says how a binary file stores a number.
type Type struct {
	// Kind is 'f' for floating point, 'i' for signed and 'u' for unsigned integers.
	// With 'c', the two halves of Size are a real and an imaginary part.
	Kind  byte
	Size  int
	Order binary.ByteOrder
}

// Part returns the type of the real part.
func (t Type) Part() Type {
	if t.Kind == 'c' && t.Size%2 == 0 {
		t.Kind, t.Size = 'f', t.Size/2
	}
	return t
}

// decoder reads the real part. It is nil for a type that does not exist.
func (t Type) decoder() func([]byte) float64 {
	t, o := t.Part(), t.Order
	switch fmt.Sprintf("%c%d", t.Kind, t.Size) {
	case "f8":
		return func(b []byte) float64 { return math.Float64frombits(o.Uint64(b)) }
	case "f4":
		return func(b []byte) float64 { return float64(math.Float32frombits(o.Uint32(b))) }
	case "f2":
		return func(b []byte) float64 { return half(o.Uint16(b)) }
	case "f12", "f16":
		if o == binary.LittleEndian {
			return extended
		}
	case "i8":
		return func(b []byte) float64 { return float64(int64(o.Uint64(b))) }
	case "i4":
		return func(b []byte) float64 { return float64(int32(o.Uint32(b))) }
	case "i2":
		return func(b []byte) float64 { return float64(int16(o.Uint16(b))) }
	case "i1":
		return func(b []byte) float64 { return float64(int8(b[0])) }
	case "u8":
		return func(b []byte) float64 { return float64(o.Uint64(b)) }
	case "u4":
		return func(b []byte) float64 { return float64(o.Uint32(b)) }
	case "u2":
		return func(b []byte) float64 { return float64(o.Uint16(b)) }
	case "u1":
		return func(b []byte) float64 { return float64(b[0]) }
	}
	return nil
}

// Valid reports whether [NewNumbers] can read the type.
func (t Type) Valid() bool { return t.decoder() != nil }

// half decodes IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
func half(bits uint16) float64 {
	sign, exponent, fraction := float64(1-2*int(bits>>15)), int(bits>>10&31), float64(bits&1023)
	switch exponent {
	case 31:
		return math.NaN()
	case 0:
		return sign * math.Ldexp(fraction, -24)
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// extended decodes the 80 bits of x86's long double, whose leading 1 is stored.
// What is no such number, or lies outside the normal doubles, is not finite.
func extended(b []byte) float64 {
	mantissa, top := binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint16(b[8:])
	sign, exponent := float64(1-2*int(top>>15)), int(top&0x7fff)
	switch {
	case mantissa == 0 && exponent == 0:
		return sign * 0
	case mantissa>>63 == 0 || exponent-16383 < -1022:
		return math.NaN()
	}
	return sign * math.Ldexp(float64(mantissa), exponent-16383-63)
}

// Numbers reads a run of binary numbers in constant memory. A float64 holds
// every index that the limits allow, so indices are read the same way.
type Numbers struct {
	r           io.Reader
	decode      func([]byte) float64
	size        int
	left        int64 // the numbers not yet in buf
	buf, unread []byte
	// The imaginary part of a number is the second half of it, or comes from another run, or is 0.
	isComplex bool
	latest    []byte
	imaginary *Numbers
}

// NewNumbers reads count numbers of a valid type from r, and no byte more.
func NewNumbers(r io.Reader, t Type, count int64) *Numbers {
	return &Numbers{r: r, decode: t.decoder(), size: t.Size, isComplex: t.Kind == 'c', left: count, buf: make([]byte, min(count, 4096)*int64(t.Size))}
}

// SetImaginary makes another run the imaginary parts of the entries that [Numbers.Put] passes on.
func (n *Numbers) SetImaginary(parts *Numbers) { n.imaginary = parts }

// Left returns how many numbers have not been read.
func (n *Numbers) Left() int64 { return n.left + int64(len(n.unread)/n.size) }

// ErrCutShort is the error for a binary file that ends too soon.
var ErrCutShort = errors.New("the file holds less than it declares; it may be cut short, so copy or write it again")

// ReadFull fills p, or says that the file is cut short.
func ReadFull(r io.Reader, p []byte) error {
	_, err := io.ReadFull(r, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutShort
	}
	return err
}

// Next returns the next number, or its real part.
func (n *Numbers) Next() (float64, error) {
	if len(n.unread) == 0 {
		count := min(n.left, int64(len(n.buf)/n.size))
		if count == 0 {
			return 0, ErrCutShort
		}
		chunk := n.buf[:count*int64(n.size)]
		if err := ReadFull(n.r, chunk); err != nil {
			return 0, err
		}
		n.unread, n.left = chunk, n.left-count
	}
	n.latest, n.unread = n.unread, n.unread[n.size:]
	return n.decode(n.latest), nil
}

// Index returns the next number, named by what, which must be one of 0 to end − 1.
func (n *Numbers) Index(what string, end int64) (int, error) {
	v, err := n.Next()
	if err == nil && (v < 0 || v >= float64(end) || v != math.Trunc(v)) {
		return 0, fmt.Errorf("the %s %.16g is outside 0..%d; the file is damaged", what, v, end-1)
	}
	return int(v), err
}

// Put passes the next number on as the entry (i, j).
func (n *Numbers) Put(sink Sink, i, j int) error {
	re, err := n.Next()
	im := 0.0
	switch {
	case err != nil:
	case n.isComplex:
		im = n.decode(n.latest[n.size/2:])
	case n.imaginary != nil:
		im, err = n.imaginary.Next()
	}
	if err != nil {
		return err
	}
	if re-re != 0 || im-im != 0 {
		return fmt.Errorf("the entry (%d, %d), counted from 1, is NaN or infinity in double precision; %w", i+1, j+1, ErrNotFinite)
	}
	return sink.Add(i, j, complex(re, im))
}
