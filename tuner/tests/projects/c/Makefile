CFLAGS = -O2
CXXFLAGS = -O2

command: command.o kernels.o

suite: suite.o kernels.o
	$(CXX) $^ -lbenchmark -lpthread -o $@
