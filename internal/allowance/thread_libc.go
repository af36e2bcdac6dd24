//go:build linux && cgo

package allowance

// threadBytes is the address space that the C library reserves for a thread: a stack and an arena for malloc.
// Where a C compiler is installed, package net links that library.
const threadBytes = (8 + 64) << 20
