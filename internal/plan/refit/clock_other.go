//go:build !unix

package main

import "time"

func now() time.Duration { return time.Duration(time.Now().UnixNano()) }
