package main

func Example() {
	main()
	// Output:
	// #QCIR-G14
	// exists(enable)
	// forall(signal)
	// output(4)
	// 1 = or()
	// 2 = ite(enable, reply, 1)
	// 3 = xor(signal, 2)
	// 4 = exists(reply; -3)
	// true true minimax map[enable:true]
	// proved true
}
