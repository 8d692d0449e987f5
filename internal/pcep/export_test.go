package pcep

func (s *Server) Stats() stats { return s.stats() }
