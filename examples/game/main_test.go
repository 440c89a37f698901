package main

// Only a multiple of five keeps the win.
func Example() {
	main()
	// Output:
	// qrace left 10
	// you left 7
	// qrace left 5
	// you left 3
	// qrace left 0
}
